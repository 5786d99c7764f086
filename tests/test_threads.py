import multiprocessing
from threading import Event, Thread

import pytest

from spacy_lcfrs.threads import lazy


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_gets_a_value_that_a_thread_of_its_parent_was_computing():
    inside, go_on = Event(), Event()

    class Slow:
        @lazy
        def value(self):
            if not inside.is_set():
                inside.set()
                go_on.wait()
            return []

    slow, found = Slow(), []
    thread = Thread(target=lambda: found.append(slow.value))
    thread.start()
    inside.wait()
    child = multiprocessing.get_context("fork").Process(target=lambda: slow.value, daemon=True)
    try:
        child.start()
        child.join(60)
        first = slow.value
    finally:
        go_on.set()
        thread.join()
    assert child.exitcode == 0
    assert found[0] is first is slow.value
