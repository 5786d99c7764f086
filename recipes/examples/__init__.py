"""What the examples of rare word orders share in all languages."""
