import catalogue
import numpy as np
import spacy
import srsly

from spacy_lcfrs.doc.plugins import settle_msgpack_plugins, without_plugins


def test_srsly_stops_looking_only_for_plugins_that_are_absent(monkeypatch):
    encoders, decoders = srsly.msgpack.msgpack_encoders, srsly.msgpack.msgpack_decoders
    for plugins in (encoders, decoders):
        monkeypatch.setattr(plugins, "entry_points", True)
        monkeypatch.delattr(plugins, "get_all")
    monkeypatch.setattr(encoders, "get_entry_points", lambda: {"own": lambda obj, chain: obj})
    settle_msgpack_plugins()
    assert set(encoders.get_all()) >= {"own", "numpy"}
    assert not decoders.entry_points
    assert srsly.msgpack_loads(srsly.msgpack_dumps(np.arange(3))).tolist() == [0, 1, 2]


def test_spacy_looks_for_no_plugin_inside_the_block(monkeypatch):
    asked, find = [], catalogue.Registry.get_entry_points
    monkeypatch.setattr(
        catalogue.Registry, "get_entry_points", lambda own: asked.append(own.namespace) or find(own)
    )
    with without_plugins():
        spacy.blank("xx")
    assert ("spacy", "factories") not in asked
    spacy.blank("xx")
    assert ("spacy", "factories") in asked


def test_an_encoder_that_is_registered_later_is_used(monkeypatch):
    settle_msgpack_plugins()
    srsly.msgpack_dumps(1)
    for value in ("first", "second"):
        encoder = lambda obj, chain=None, value=value: value  # noqa: E731
        monkeypatch.setitem(catalogue.REGISTRY, ("srsly", "msgpack_encoders", "ours"), encoder)
        assert srsly.msgpack_loads(srsly.msgpack_dumps(object())) == value
    monkeypatch.undo()
    assert "ours" not in srsly.msgpack.msgpack_encoders.get_all()
