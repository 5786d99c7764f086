import pytest


@pytest.fixture(scope="session")
def tiny_encoder(tiny_transformer, tmp_path_factory):
    """Makes the folder of another kind of random encoder, with that BERT's tokenizer."""
    import torch
    import transformers

    def make(kind):
        if not hasattr(transformers, f"{kind}Model"):
            pytest.skip(f"this version of transformers lacks {kind}")
        folder = tmp_path_factory.mktemp(kind)
        tokenizer = transformers.AutoTokenizer.from_pretrained(tiny_transformer)
        tokenizer.save_pretrained(folder)
        torch.manual_seed(0)
        config = getattr(transformers, f"{kind}Config")(
            vocab_size=len(tokenizer),
            embedding_size=8,
            hidden_size=16,
            intermediate_size=32,
            num_hidden_layers=4,
            num_attention_heads=2,
            max_position_embeddings=66,
            pad_token_id=0,
            initializer_range=0.1,
        )
        getattr(transformers, f"{kind}Model")(config).save_pretrained(folder)
        return str(folder)

    return make
