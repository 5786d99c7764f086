"""Examples of rare word orders for German and Dutch, whose clauses are built alike."""
