from tests.workflow.conftest import project

__all__ = ["project"]
