import string

import pytest


@pytest.fixture(scope="session")
def tiny_transformer(tmp_path_factory):
    """The folder of a random BERT that spells words out, with a window of 64 pieces."""
    import torch
    from transformers import BertConfig, BertModel, BertTokenizerFast

    folder = tmp_path_factory.mktemp("transformer")
    letters = string.ascii_lowercase + string.digits
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *letters, *string.punctuation]
    pieces += [f"##{letter}" for letter in letters]
    (folder / "vocab.txt").write_text("\n".join(pieces))
    BertTokenizerFast(str(folder / "vocab.txt"), model_max_length=64).save_pretrained(folder)
    torch.manual_seed(0)
    sizes = {"hidden_size": 16, "intermediate_size": 16, "max_position_embeddings": 64}
    config = BertConfig(len(pieces), num_hidden_layers=4, num_attention_heads=2, **sizes)
    BertModel(config).save_pretrained(folder)
    return str(folder)
