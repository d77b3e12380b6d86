"""What the methods of `Reasoner` return, apart from query results: plain text and rdflib terms."""
