import spacy

from spacy_lcfrs.training.confidence import judge
from spacy_lcfrs.workflow.evaluate import read_examples


def test_what_the_workflow_trains_knows_how_often_it_is_right(done):
    nlp = spacy.load("training/demo/model-best")
    supertagger = nlp.get_pipe("lcfrs_supertagger")
    judged = judge(nlp, supertagger, read_examples(nlp, "demo", "dev"))
    assert abs(supertagger.confidence(judged.evidence).mean() - judged.is_right.mean()) < 0.1
