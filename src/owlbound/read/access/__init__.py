"""Gets at the text: files, the network, and the processes that share the work of parsing."""
