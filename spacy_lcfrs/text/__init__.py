"""The words and the sentences of raw text: `sentences.split_all` is the one way in."""
