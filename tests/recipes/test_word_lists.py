from recipes.word_lists import around_ordinals, whole_words, write_lists


def test_the_lists_are_learned_from_text(tmp_path):
    write_lists("de", "Dann kam Ann am 3. Mai an, und dann ging Ann\n" * 5, tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "de.tsv": "Dann\t5\t0\n",
        "de-words.txt": "am\nan\nann\ndann\nging\nkam\nmai\nund\n",
        "de-ordinals.txt": "1. Mai\nam 1.\n",
    }


def test_an_abbreviation_is_no_whole_word():
    text = "See fig. 2, the fig of Mr. Lee, the ex-king, on-line or online " * 2
    assert whole_words(text) == ["ex-king", "lee", "of", "online", "or", "see", "the"]


def test_a_number_before_an_opener_is_no_ordinal():
    text = "Am 3. Mai stieg es auf 9. Dann fiel es auf 2. Ärzte lachten. " * 4
    assert around_ordinals(text, ["Dann"]) == ["1. Mai", "am 1."]
