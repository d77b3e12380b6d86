"""The mapping from RDF graphs to OWL 2 axioms, facts and annotations. It accounts for every triple."""
