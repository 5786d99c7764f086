"""The steps of `project.yml`, which runs them as `python -m spacy_lcfrs.workflow STEP`.

They are private: the workflow's variables and result folders are the interface.
"""
