use super::*;

const SCORE: &str = "9790260000438";
const NEXT: &str = "9790260000445";
const NOTHING: &str = ".............";

/// A `.` says nothing.
fn print(text: &str) -> Odds {
    from_fn(|place| {
        let said = char::from(text.as_bytes()[place]).to_digit(10);
        from_fn(|digit| -9.0 * f32::from(said.is_some_and(|said| said as usize != digit)))
    })
}

fn observations(bars: &str, lead: f32, digits: &str, caption: &str) -> Observations {
    let said = |place: usize| char::from(bars.as_bytes()[place]).to_digit(10);
    let pattern = Pattern::spell(from_fn(|place| said(place).unwrap_or(9) as usize));
    let bars = Bars::spelling(pattern, from_fn(|place| said(place + 1).map_or(0.0, |_| lead)));
    Observations {
        digits: print(digits),
        caption: print(caption),
        ..Observations::new(bars, Vec::new())
    }
}

/// What damaged bars and their print come to.
fn read(bars: &str, digits: &str, caption: &str) -> Option<String> {
    match decide(&observations(bars, 7.0, digits, caption)) {
        Outcome::Read(ean, Basis::BarsAndDigits) => Some(ean.to_string()),
        _ => None,
    }
}

#[test]
fn clear_bars_pass_alone_unless_something_objects() {
    let (ean, clear) = (SCORE.parse().unwrap(), observations(SCORE, 12.0, NOTHING, NOTHING));
    assert_eq!(decide(&clear), Outcome::Read(ean, Basis::Bars));
    let torn = Observations { flaws: vec![Flaw::SteppedEnds], ..clear };
    assert_eq!(decide(&torn), Outcome::Contradicted(Objection::Seam, Some(ean)));
    let altered = Outcome::Contradicted(Objection::Altered, Some(ean));
    assert_eq!(decide(&observations(SCORE, 12.0, NEXT, NOTHING)), altered);
    assert_eq!(decide(&observations(SCORE, 12.0, NOTHING, NEXT)), altered);
    assert_eq!(decide(&observations(SCORE, 12.0, "9790260000434", NOTHING)), Outcome::Weak);
    let misprint = observations("9790260000434", 12.0, NOTHING, NOTHING);
    assert_eq!(decide(&misprint), Outcome::BadCheckDigit);
}

#[test]
fn together_they_read_what_neither_can() {
    assert_eq!(read(".79026...0438", "9.9026000..38", NOTHING).as_deref(), Some(SCORE));
    assert_eq!(read(".790260700438", "9790260.00438", SCORE), None);
    assert_eq!(read(".790260700438", SCORE, SCORE).as_deref(), Some(SCORE));
    assert_eq!(read(".7902........", SCORE, SCORE), None);
    assert_eq!(read(SCORE, NOTHING, NOTHING), None);
}

#[test]
fn a_caption_that_may_have_slipped_fills_no_gap() {
    let (bars, digits) = (".79026000..38", "979026000..38");
    assert_eq!(read(bars, digits, SCORE).as_deref(), Some(SCORE));
    assert_eq!(read(bars, digits, "97902600438.."), None);
    assert_eq!(read(bars, digits, "9790260004..."), None);
    // A gap beyond two confirmed digits does no harm.
    assert_eq!(read(bars, digits, "979...0000438").as_deref(), Some(SCORE));
}

#[test]
fn each_half_needs_some_of_its_bars() {
    assert_eq!(read(".790260..0...", SCORE, SCORE), None);
    assert_eq!(read(".790260..04..", SCORE, SCORE).as_deref(), Some(SCORE));
}

#[test]
fn no_digit_is_worked_out_from_the_check_digit_or_from_five_sets() {
    assert_eq!(read(".790260.00438", "9790260.00438", NOTHING), None);
    assert_eq!(read("..90260000438", ".790260000438", NOTHING), None);
}

#[test]
fn any_witness_with_another_number_is_a_veto() {
    for [bars, digits, caption] in
        [[NEXT, SCORE, SCORE], [SCORE, NEXT, SCORE], [SCORE, SCORE, NEXT]]
    {
        assert_eq!(read(bars, digits, caption), None);
    }
}

#[test]
fn each_flaw_has_its_price() {
    use Flaw::*;
    let reason = |lead: f32, flaws: &[Flaw], print: &str| {
        let observations =
            Observations { flaws: flaws.into(), ..observations(SCORE, lead, print, NOTHING) };
        decide(&observations).doubt().map(|doubt| doubt.reason)
    };
    let [unclear, seam, miscount] = [Reason::Unclear, Reason::Seam, Reason::Miscount].map(Some);
    let table: [(f32, &[Flaw], &str, Option<Reason>); 14] = [
        (16.0, &[FewLines], NOTHING, None),
        (16.0, &[FewLines, UnevenEdge], NOTHING, unclear),
        (24.0, &[NoQuietZone], NOTHING, None),
        (23.0, &[NoQuietZone], NOTHING, unclear),
        (999.0, &[DoubleImage], SCORE, unclear),
        (13.0, &[Blur(0.7), Unevenness(2.0)], NOTHING, None),
        (13.0, &[Blur(1.0), Unevenness(2.0)], NOTHING, unclear),
        (13.0, &[Blur(0.7), Unevenness(2.1)], NOTHING, unclear),
        (99.0, &[MisprintBefore], NOTHING, unclear),
        (12.0, &[TwoTones, Miscounted], SCORE, None),
        (7.0, &[Damaged, TwoTones], SCORE, seam),
        (7.0, &[Damaged, Miscounted], SCORE, miscount),
        (12.0, &[Crowded, Miscounted], SCORE, miscount),
        (7.0, &[Damaged, TwoHues], NOTHING, unclear),
    ];
    for (lead, flaws, print, expected) in table {
        assert_eq!(reason(lead, flaws, print), expected, "{lead} {flaws:?} {print}");
    }
}
