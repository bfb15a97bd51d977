use super::*;

/// A tab stands for the gap between columns.
fn signs(text: &str) -> Vec<Sign> {
    let (mut signs, mut gap) = (Vec::new(), 0.0);
    for character in text.chars() {
        match character {
            ' ' => gap += 0.5,
            '\t' => gap += 1.6,
            _ => {
                signs.push(Sign { character, is_spaced: gap > 0.0, gap: gap + 0.1 });
                gap = 0.0;
            }
        }
    }
    signs
}

fn verdicts(text: &str) -> Vec<Verdict> {
    find(&signs(text)).iter().map(|shape| shape.verdict).collect()
}

fn score() -> Verdict {
    Verdict::Valid("9790260000438".parse().unwrap())
}

#[test]
fn whole_numbers_are_taken_from_print() {
    for text in [
        "2012 979-0-2600-0043-8 BA 12",
        "9 790260 000438",
        "9|790260|000438|",
        "(M-2600-0043-8)",
        "M 2600-0043-8",
        "ISMN M260000438",
        "ISMN: M 2600 0043 8 24",
        "ISMN-13: 979-0-2600-0043-8.",
        "9790260000438 12,50",
        "1998 9790260000438 2014",
        "979 0 2600 0043 8 12",
        "979-0- 2600-0043-8",
        "979 - 0 - 2600 - 0043 - 8",
        "979.0.2600.0043.8",
        "979-0260000438",
    ] {
        assert_eq!(verdicts(text), [score()], "{text}");
    }
    assert!(matches!(verdicts("ISBN 978-0-306-40615-7.")[..], [Verdict::Valid(_)]));
}

#[test]
fn tables_and_look_alikes_are_not() {
    for text in [
        "1-979-0-2600-0043-8",
        "M 260000438",
        "M 2600 0043 8",
        "DM 1359 2014 4",
        "DM-1359-2014-4",
        "M 1359\t2014\t4",
        "M-1359 2014 4",
        "ISMN M 1359\t2014\t4",
        "M-260-00043-8",
        "979|0|2600|0043|8",
        "979 02600 00438",
        "979\t0\t2600\t0043\t8",
        "979-0-26-00-0043 8",
        "979 026000043 8 8",
        "979-0-2600-00438",
        "ISMN M-2600-00438-",
        "ISMN 979-0-2600-00438-?",
        "9790260000439",
        "ISBN 978-0-306-40615-8",
        "ISMN 979-0-2600-004?-8",
        "ISMN 979-0-2600-0043",
        "é",
    ] {
        assert_eq!(verdicts(text), [], "{text}");
    }
}

#[test]
fn a_hyphen_at_the_end_of_a_cell_borrows_nothing_from_the_next() {
    for text in ["979-0-2600-0043- 8", "979-0-2600-\t0043-8", "M-2600- 0043 8", "979-0- 260000438"]
    {
        assert_eq!(verdicts(text), [Verdict::Unfinished], "{text}");
    }
}

#[test]
fn a_number_is_finished_only_by_its_own_end() {
    let finished = |start, rest| finish(&signs(start), &signs(rest)).map(|shape| shape.verdict);
    assert_eq!(finished("979-0-2600-", "0043-8, 12 pages"), Some(score()));
    assert_eq!(finished("M-2600-0043-", "8"), Some(score()));
    assert_eq!(finished("979-0-2600-", "0043-9"), Some(Verdict::Misprint));
    for rest in ["00438", "0043 8", "004-3-8", "Sonata", ""] {
        assert_eq!(finished("979-0-2600-", rest), None, "{rest}");
    }
    assert_eq!(finished("979-0-2600-0043-", "7"), None);
}

#[test]
fn a_misprint_is_labelled_or_fully_hyphenated() {
    for text in [
        "979-0-2600-0043-9",
        "979-0-2600-043-8 12,50",
        "979-0-2600-00433-8",
        "M-2600-0043-9",
        "ISMN 9790260000439",
        "ISMN 979 0 2600 0043 9 12",
        "ISMN 970-0-2600-0043-8",
        "ISMN 979-0-2600-0043-81",
        "ISMN M 26000438",
        "ISMN 979-0-979-0-2600-0043-8",
        "ISMN 979-0-260000-004300-8",
        "ISMN 9790260000043008",
    ] {
        assert_eq!(verdicts(text), [Verdict::Misprint], "{text}");
    }
}
