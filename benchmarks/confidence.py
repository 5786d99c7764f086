"""How well the confidence of phrases tells right ones from wrong ones, and what it costs.

    python -m benchmarks.confidence LANG DEV [LANG DEV ...] [--model MODEL ...] [--plot FILE]

Each fifth of the sentences gets its confidence from a fit on the other four. With --rounds, the
parser also runs on their text with and without its confidence, in turns.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language

from spacy_lcfrs.training.confidence import auroc, calibration_error, held_out, judge
from spacy_lcfrs.training.corpus import create_reader

from .gaps import load
from .timing import in_turns, parse_texts, set_threads, spread, supertagger_of

_SURE = 0.9
_TIMED_SENTENCES = 400


def cost(nlp: Language, texts: list[str], rounds: int) -> str:
    """The confidence's share of the time, in percent."""
    supertagger = supertagger_of(nlp)
    set_threads(nlp, 1)

    def run(confidence: Any) -> None:
        supertagger.confidence = confidence
        parse_texts(nlp, texts)

    without, with_it = in_turns([partial(run, c) for c in (None, supertagger.confidence)], rounds)
    return spread([100 * (1 - a / b) for a, b in zip(without, with_it, strict=True)])


def plot(curves: dict[tuple[str, str], Any], path: Path) -> None:
    """`curves` says for each phrase whether it is right, the most confident first."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes, shares = figure.subplots(), np.arange(20, 101, 2)
    langs, models = ([*dict.fromkeys(own)] for own in zip(*curves, strict=True))
    for (lang, model), ranked in curves.items():
        precisions = [100 * ranked[: len(ranked) * share // 100].mean() for share in shares]
        style = "--" if models.index(model) else "-"
        axes.plot(shares, precisions, f"C{langs.index(lang)}{style}", label=f"{lang}, {model}")
    axes.set(xlabel="Phrases kept, the most confident first (%)", ylabel="Precision (%)")
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("pairs", nargs="+", metavar="LANG DEV")
    parser.add_argument("--model", action="append", help="default: builtin:fast")
    parser.add_argument("--rounds", type=int, default=0, help="of timing; default: none")
    parser.add_argument("--plot", type=Path)
    args = parser.parse_args(argv)
    if len(args.pairs) % 2:
        parser.error("each LANG needs a DEV")
    print(f"| Model | AUROC | Calibration error | Kept at {_SURE} | Their precision | Time, % |")
    curves = {}
    for lang, path in zip(args.pairs[::2], args.pairs[1::2], strict=True):
        for model in args.model or ["builtin:fast"]:
            nlp = load(model, lang)
            examples = list(create_reader(Path(path))(nlp))
            judged = judge(nlp, supertagger_of(nlp), examples)
            values, is_right = held_out(judged), judged.is_right
            curves[lang, model] = is_right[np.argsort(-values, kind="stable")]
            sure = is_right[values >= _SURE]
            texts = [own.reference.text for own in examples[:_TIMED_SENTENCES]]
            print(
                f"| {lang}, {model} | {auroc(values, is_right):.3f} "
                f"| {calibration_error(values, is_right):.3f} | {len(sure) / len(values):.0%} "
                f"| {sure.mean():.1%} | {cost(nlp, texts, args.rounds) if args.rounds else ''} |",
                flush=True,
            )
    if args.plot:
        plot(curves, args.plot)


if __name__ == "__main__":
    main()
