"""A frozen BERT, RoBERTa or one of their relatives, from its stored form to word vectors."""
