"""What differs between transformers 4 and 5, so that an encoder gives the same under both."""

from __future__ import annotations

import json
from importlib import import_module
from typing import Any

import torch
import transformers
from torch import Tensor

_IS_4 = transformers.__version__.startswith("4.")


def load_model(name: str, config: Any, **options: Any) -> Any:
    """A pretrained model in half precision."""
    options["torch_dtype" if _IS_4 else "dtype"] = torch.float16
    return transformers.AutoModel.from_pretrained(name, config=config, **options)


def empty_model(settings: dict[str, Any]) -> Any:
    """A model whose weights are yet to be loaded, from what `config_settings` gave."""
    home = import_module("transformers.modeling_utils" if _IS_4 else "transformers.initialization")
    with home.no_init_weights(), torch.random.fork_rng(devices=[]):
        return transformers.AutoModel.from_config(transformers.AutoConfig.for_model(**settings))


def keep_layers(config: Any, count: int) -> None:
    config.num_hidden_layers = count
    if getattr(config, "layer_types", None):
        config.layer_types = config.layer_types[:count]


def config_settings(config: Any) -> dict[str, Any]:
    """A config as plain data, which both versions read alike."""
    settings = json.loads(config.to_json_string(use_diff=False))
    settings.pop("_name_or_path", None)
    if config.model_type == "modernbert" and (rope := settings.get("rope_parameters")):
        settings["global_rope_theta"] = rope["full_attention"]["rope_theta"]
        settings["local_rope_theta"] = rope["sliding_attention"]["rope_theta"]
    return settings


def tokenizer_of_words(tokenizer: Any) -> str:
    """The tokenizer as JSON, set to read each word as it would after a space.

    Version 5 ignores `add_prefix_space` for a tokenizer without a class of its own.
    """
    backend = tokenizer.backend_tokenizer
    if hasattr(backend.pre_tokenizer, "add_prefix_space"):
        backend.pre_tokenizer.add_prefix_space = True
    return backend.to_str()


def skip_final_norm(model: Any) -> None:
    """Leave ModernBERT's top hidden state like the others. Version 5 would normalize it."""
    if model.config.model_type == "modernbert":
        model.final_norm.register_forward_hook(_unchanged)


def _unchanged(module: Any, inputs: tuple[Tensor], output: Tensor) -> Tensor:
    return inputs[0]


def pair_mask(may_attend: Tensor) -> Tensor:
    """The attention mask that lets each piece of each row see only some of the others."""
    if _IS_4:
        return may_attend.long()
    # Version 5 adds a mask with an axis for the heads to the scores as it is.
    return torch.where(may_attend[:, None], 0.0, torch.finfo(torch.bfloat16).min)
