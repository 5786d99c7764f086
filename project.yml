title: spacy-lcfrs
description: >-
  Train a discontinuous constituency parser on a treebank. docs/reference/project.md explains the
  variables and the results.

# Set one with `spacy project run all . --vars.NAME VALUE`. An empty one takes its default.
vars:
  # demo, alpino, masc, craft, pcc, negra, tiger, dptb, or a name of your own
  corpus: demo
  # A folder with train*, dev* and perhaps test*, a known corpus in its own layout, or one file
  source: assets/${vars.corpus}
  # The shares of train, dev and test, such as 80/10/10, for a source that has no splits
  split: ""
  # The language; by default that of a known corpus, else the config's
  lang: ""
  # The name of this run
  name: ${vars.corpus}
  # A file in configs/; by default cpu
  config: ""
  # A model to fine-tune, or from which a student starts: builtin:fast, builtin:accurate, a run or
  # a pipeline
  start_from: ""
  # A name on the Hugging Face hub, or a folder
  transformer: ""
  # A pipeline with word vectors, as `spacy init vectors` makes it
  vectors: ""
  # The limits of the training, in place of the config's; 0 lifts one
  epochs: ""
  steps: ""
  # The id of a GPU, or -1 for the CPU
  gpu: -1
  # For distill: the model that parses the text, a folder of text, and the student's file in
  # configs/, by default student
  teacher: ""
  text: ""
  student: ""
  # For distill: how many processes parse the text, or else the address of a Dask scheduler
  workers: ""
  scheduler: ""
  # For download: a git repository and a commit in place of the publisher's
  url: ""
  commit: ""
  # BEGIN RECIPES: they make the built-in models, and `spacy-lcfrs init` leaves them out
  # For the workflow english, which also takes text: its two sources
  masc: assets/masc
  craft: assets/craft
  # For english: the pipeline whose encoder joins a committee, or "" for no committee
  committee: en_core_web_trf
  # For the workflows dutch and german, which also take text: their sources
  alpino: assets/alpino
  alpino_more: assets/alpino-more
  squoia: assets/squoia
  # For german: a dependency parser that learned from TIGER, and gives a second opinion
  referee: de_core_news_lg
  # END RECIPES

workflows:
  all: [check, convert, extract, train, evaluate]
  # BEGIN RECIPES
  english:
    - convert-english
    - teach-english
    - store-accurate-english
    - train-english
    - evaluate-english
    - store-english
  dutch: [teach-dutch, store-accurate-dutch, distill-dutch, store-dutch]
  german: [teach-german, store-accurate-german, distill-german, store-german]
  # END RECIPES

commands:
  - name: download
    help: Get an open corpus at its pinned commit
    script:
      - >-
        python -m spacy_lcfrs.workflow download --corpus "${vars.corpus}" --source "${vars.source}"
        --url "${vars.url}" --commit "${vars.commit}"
    outputs:
      - ${vars.source}

  - name: check
    help: Refuse a variable that the workflow all would ignore, or a start that does not exist
    script:
      - >-
        python -m spacy_lcfrs.workflow check --workflow all --start_from "${vars.start_from}"
        --teacher "${vars.teacher}" --text "${vars.text}" --student "${vars.student}"
        --workers "${vars.workers}" --scheduler "${vars.scheduler}" --url "${vars.url}"
        --commit "${vars.commit}"

  - name: convert
    help: Split the treebank, attach its punctuation and write it as .spacy files
    script:
      - >-
        python -m spacy_lcfrs.workflow convert --corpus "${vars.corpus}" --source "${vars.source}"
        --split "${vars.split}"
    deps:
      - ${vars.source}
    outputs:
      - corpus/${vars.corpus}

  - name: extract
    help: Extract the lexicalized grammar with the guide, h and v of the config
    script:
      - >-
        python -m spacy_lcfrs.workflow extract --corpus "${vars.corpus}" --name "${vars.name}"
        --config "${vars.config}" --start_from "${vars.start_from}"
    deps:
      - configs
      - corpus/${vars.corpus}/train.spacy
      - corpus/${vars.corpus}/dev.spacy
    outputs:
      - grammar/${vars.name}

  - name: train
    help: Train the supertagger, or fine-tune the model start_from
    script:
      - >-
        python -m spacy_lcfrs.workflow train --corpus "${vars.corpus}" --name "${vars.name}"
        --config "${vars.config}" --lang "${vars.lang}" --transformer "${vars.transformer}"
        --vectors "${vars.vectors}" --epochs "${vars.epochs}" --steps "${vars.steps}"
        --gpu "${vars.gpu}" --start_from "${vars.start_from}"
    deps:
      - configs
      - corpus/${vars.corpus}/train.spacy
      - corpus/${vars.corpus}/dev.spacy
      - grammar/${vars.name}
    outputs:
      - training/${vars.name}/model-best
      - training/${vars.name}/run.json

  - name: resume
    help: Resume an interrupted run from its last checkpoint
    script:
      - >-
        python -m spacy_lcfrs.workflow resume --name "${vars.name}" --epochs "${vars.epochs}"
        --steps "${vars.steps}" --gpu "${vars.gpu}"
    no_skip: true

  - name: evaluate
    help: Score the best model on dev, and on test where there is one
    script:
      - >-
        python -m spacy_lcfrs.workflow evaluate --corpus "${vars.corpus}" --name "${vars.name}"
        --gpu "${vars.gpu}"
    deps:
      - corpus/${vars.corpus}
      - training/${vars.name}
    outputs:
      - metrics/${vars.name}.json

  - name: distill
    help: Have a teacher parse plain text, and train a small model on those trees and the gold ones
    script:
      - >-
        python -m spacy_lcfrs.workflow check --workflow distill --config "${vars.config}"
        --transformer "${vars.transformer}" --url "${vars.url}" --commit "${vars.commit}"
      - >-
        python -m spacy_lcfrs.workflow label --corpus "${vars.corpus}" --name "${vars.name}"
        --config "${vars.student}" --teacher "${vars.teacher}" --text "${vars.text}"
        --gpu "${vars.gpu}" --workers "${vars.workers}" --scheduler "${vars.scheduler}"
        --start_from "${vars.start_from}" --lang "${vars.lang}" --source "${vars.source}"
        --split "${vars.split}"
      - >-
        python -m spacy_lcfrs.workflow train_student --corpus "${vars.corpus}" --name "${vars.name}"
        --config "${vars.student}" --teacher "${vars.teacher}" --lang "${vars.lang}"
        --vectors "${vars.vectors}" --epochs "${vars.epochs}" --steps "${vars.steps}"
        --gpu "${vars.gpu}" --start_from "${vars.start_from}"
      - >-
        python -m spacy_lcfrs.workflow evaluate --corpus "${vars.corpus}" --name "${vars.name}"
        --gpu "${vars.gpu}"
    outputs:
      - distilled/${vars.name}/trees.discbracket
      - training/${vars.name}/model-best
      - metrics/${vars.name}.json
    # Each part tells by itself what is left to do.
    no_skip: true

  - name: tables
    help: Measure accuracy and speed on dev for each number k of supertags, and plot them
    script:
      - >-
        python -m spacy_lcfrs.workflow tables --corpus "${vars.corpus}" --name "${vars.name}"
        --gpu "${vars.gpu}"
    deps:
      - corpus/${vars.corpus}/dev.spacy
      - training/${vars.name}/model-best
    outputs:
      - metrics/${vars.name}

  - name: package
    help: Build an installable wheel of the best model
    script:
      - python -m spacy_lcfrs.workflow package --name "${vars.name}"
    deps:
      - training/${vars.name}/model-best
    outputs:
      - packages/${vars.name}
  # BEGIN RECIPES

  - name: convert-english
    help: Convert MASC and CRAFT, join them and clean their labels
    script:
      - python -m spacy_lcfrs.workflow convert --corpus masc --source "${vars.masc}"
      - python -m spacy_lcfrs.workflow convert --corpus craft --source "${vars.craft}"
      - python -m recipes join_english
    deps:
      # Without the slashes, spaCy joins two bare variables in a row into one path.
      - ${vars.masc}/
      - ${vars.craft}/
    outputs:
      - corpus/masc
      - corpus/craft
      - corpus/english

  - name: teach-english
    help: Train the accurate English model on both and on examples of rare gaps, if there is text
    script:
      - >-
        python -m recipes teach_english --text "${vars.text}"
        --transformer "${vars.transformer}" --gpu "${vars.gpu}" --workers "${vars.workers}"
        --scheduler "${vars.scheduler}" --committee "${vars.committee}"
    no_skip: true

  - name: store-accurate-english
    help: Store it in the package as builtin:accurate
    script:
      - python -m recipes store_english --text "${vars.text}"
    no_skip: true

  - name: train-english
    help: Distill the teacher into configs/student.cfg or, without text, train configs/english.cfg
    script:
      - >-
        python -m recipes train_english --text "${vars.text}"
        --transformer "${vars.transformer}" --gpu "${vars.gpu}" --workers "${vars.workers}"
        --scheduler "${vars.scheduler}" --epochs "${vars.epochs}" --steps "${vars.steps}"
        --start_from "${vars.start_from}"
    deps:
      - corpus/english
    outputs:
      - training/english/model-best
      - training/english/run.json
    no_skip: true

  - name: evaluate-english
    help: Score it on each dev split, and on MASC's as raw text
    script:
      - python -m recipes evaluate_english --name english --gpu "${vars.gpu}"
    deps:
      - corpus/masc/dev.spacy
      - corpus/craft/dev.spacy
      - training/english
    outputs:
      - metrics/english.json

  - name: store-english
    help: Store it in the package as builtin:fast
    script:
      - python -m spacy_lcfrs.pipeline.builtin training/english/model-best
    deps:
      - training/english/model-best
    outputs:
      - spacy_lcfrs/data/en

  - name: teach-dutch
    help: Train the accurate Dutch model, on Alpino and on examples of rare orders
    script:
      - python -m spacy_lcfrs.workflow convert --corpus alpino --source "${vars.alpino}"
      - >-
        python -m recipes collect_dutch --more "${vars.alpino_more}" --text "${vars.text}"
        --workers "${vars.workers}" --scheduler "${vars.scheduler}"
      - python -m spacy_lcfrs.workflow extract --corpus dutch --name nl-teacher --config pretrained
      - >-
        python -m spacy_lcfrs.workflow train --corpus dutch --name nl-teacher --config pretrained
        --lang nl --steps 5200 --gpu "${vars.gpu}"
      - python -m spacy_lcfrs.workflow evaluate --corpus dutch --name nl-teacher --gpu "${vars.gpu}"
    deps:
      - configs/pretrained.cfg
      - ${vars.alpino}/
      - ${vars.alpino_more}
    outputs:
      - training/nl-teacher/model-best

  - name: store-accurate-dutch
    help: Store it in the package as builtin:accurate
    script:
      - python -m spacy_lcfrs.pipeline.builtin training/nl-teacher/model-best
    deps:
      - training/nl-teacher/model-best
    outputs:
      - spacy_lcfrs/data/nl/accurate

  - name: distill-dutch
    help: Have it parse the text, and train configs/student.cfg on those trees and the gold ones
    script:
      - >-
        python -m spacy_lcfrs.workflow label --corpus dutch --name nl-text --config student
        --teacher nl-teacher --text "${vars.text}" --gpu "${vars.gpu}" --workers "${vars.workers}"
        --scheduler "${vars.scheduler}"
      - >-
        python -m recipes enrich_dutch --gpu "${vars.gpu}" --workers "${vars.workers}"
        --scheduler "${vars.scheduler}"
      - >-
        python -m spacy_lcfrs.workflow train_student --corpus dutch --name dutch --config student
        --teacher nl-teacher --steps 9000 --steps "${vars.steps}" --gpu "${vars.gpu}"
        --start_from "${vars.start_from}"
      - python -m spacy_lcfrs.workflow evaluate --corpus dutch --name dutch --gpu "${vars.gpu}"
    outputs:
      - training/dutch/model-best
      - metrics/dutch.json
    no_skip: true

  - name: store-dutch
    help: Store the student in the package as builtin:fast
    script:
      - python -m spacy_lcfrs.pipeline.builtin training/dutch/model-best
    deps:
      - training/dutch/model-best
    outputs:
      - spacy_lcfrs/data/nl

  - name: teach-german
    help: Train the accurate German model, on SQUOIA with TIGER's attachments and on examples
    script:
      - python -m spacy_lcfrs.workflow convert --corpus squoia --source "${vars.squoia}"
      - >-
        python -m recipes collect_german --referee "${vars.referee}" --text "${vars.text}"
        --workers "${vars.workers}" --scheduler "${vars.scheduler}"
      - python -m spacy_lcfrs.workflow extract --corpus german --name de-teacher --config pretrained
      - >-
        python -m spacy_lcfrs.workflow train --corpus german --name de-teacher --config pretrained
        --lang de --steps 3000 --gpu "${vars.gpu}"
      - python -m spacy_lcfrs.workflow evaluate --corpus german --name de-teacher --gpu "${vars.gpu}"
    deps:
      - configs/pretrained.cfg
      - ${vars.squoia}
    outputs:
      - training/de-teacher/model-best

  - name: store-accurate-german
    help: Store it in the package as builtin:accurate
    script:
      - python -m spacy_lcfrs.pipeline.builtin training/de-teacher/model-best
    deps:
      - training/de-teacher/model-best
    outputs:
      - spacy_lcfrs/data/de/accurate

  - name: distill-german
    help: Have it parse the text, and train configs/student.cfg on those trees and the gold ones
    script:
      - >-
        python -m spacy_lcfrs.workflow label --corpus german --name de-text --config student
        --teacher de-teacher --text "${vars.text}" --gpu "${vars.gpu}" --workers "${vars.workers}"
        --scheduler "${vars.scheduler}"
      - python -m recipes enrich_german
      - >-
        python -m spacy_lcfrs.workflow train_student --corpus german --name german --config student
        --teacher de-teacher --steps 6000 --steps "${vars.steps}" --gpu "${vars.gpu}"
        --start_from "${vars.start_from}"
      - python -m spacy_lcfrs.workflow evaluate --corpus german --name german --gpu "${vars.gpu}"
    outputs:
      - training/german/model-best
      - metrics/german.json
    no_skip: true

  - name: store-german
    help: Store the student in the package as builtin:fast
    script:
      - python -m spacy_lcfrs.pipeline.builtin training/german/model-best
    deps:
      - training/german/model-best
    outputs:
      - spacy_lcfrs/data/de
  # END RECIPES
