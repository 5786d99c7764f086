"""The scores as tables for people."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .attachment import Attachment
from .parameters import Parameters
from .scores import Counts, Evaluation, Pair

_COLUMNS = ["Gold", "Found", "Correct", "Precision", "Recall", "F1"]
_SHARES = {"exact": "Exact match", "tag_acc": "Tags", "func_acc": "Functions"}


def report(pairs: Iterable[Pair], params: Parameters) -> str:
    """Summaries of all sentences and of the short ones, and tables per fan-out and label."""
    everything, short = Evaluation(params), Evaluation(params)
    for gold, predicted in pairs:
        everything.add_pair(gold, predicted)
        length = sum(word.tag not in params.delete_labels_for_length for word in gold.words)
        if length <= params.cutoff:
            short.add_pair(gold, predicted)

    sections = [
        _summary("All sentences", everything),
        _summary(f"Sentences of at most {params.cutoff} words", short),
    ]
    fan_outs = sorted(everything.counts(lambda _, fan_out: fan_out).items())
    sections.append(_table("Fan-out", [_row(str(key), counts) for key, counts in fan_outs]))
    if params.labeled:
        labels = everything.counts(lambda label, _: label)
        order = sorted(labels, key=lambda label: (-labels[label].gold, label))
        sections.append(_table("Label", [_row(label, labels[label]) for label in order]))
    return "\n".join(sections)


def _summary(title: str, evaluation: Evaluation) -> str:
    if not evaluation.sentences:
        return f"{title}: 0\n"
    rows = [_row("Brackets", evaluation.total()), _row("With a gap", evaluation.total(2))]
    scores = evaluation.scores()
    shares = (f"{name} {scores[key] * 100:.2f}" for key, name in _SHARES.items() if key in scores)
    text = f"{title}: {evaluation.sentences}\n{_table('', rows)}{', '.join(shares)}\n"
    return text + _arcs(evaluation.attachment)


def _arcs(attachment: Attachment) -> str:
    rows = [
        [name, str(counts.gold), f"{counts.uas * 100:.2f}", f"{counts.las * 100:.2f}"]
        for name, counts in (("Arcs", attachment.all), ("Crossing", attachment.crossing))
    ]
    return _table("", rows, ["Gold", "UAS", "LAS"]) if attachment.applies else ""


def _row(name: str, counts: Counts) -> list[str]:
    return [
        name if name and name.isprintable() else repr(name),
        *(str(count) for count in (counts.gold, counts.found, counts.correct)),
        *(f"{share * 100:.2f}" for share in (counts.precision, counts.recall, counts.f1)),
    ]


def _table(corner: str, rows: Sequence[list[str]], columns: Sequence[str] = _COLUMNS) -> str:
    width = max([10, *(len(row[0]) for row in rows)])
    return "".join(
        name.ljust(width) + "".join(f" {cell:>9}" for cell in cells) + "\n"
        for name, *cells in [[corner, *columns], *rows]
    )
