"""The vectors that `WordEmbed` gives to words, each from its own form and characters."""
