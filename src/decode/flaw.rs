//! What the stages can find amiss with a symbol. Only `rule` knows what each flaw costs.

/// Something that was seen besides the digits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flaw {
    // Of the lines across sharp bars.
    /// So few lines agree that all of them may cross the same speck.
    FewLines,
    /// Many of the lines that cross the symbol have other edges.
    DisputedLines,
    /// So many do that the others may agree by chance, as over a grainy sticker.
    OutvotedLines,
    /// Its narrow bars hardly show, and only on a few lines.
    FaintBars,
    /// One edge is far less exact than the rest, so it may be a stroke's.
    UnevenEdge,
    /// One edge lies well away from its place.
    StrayEdge,
    /// One edge does not go on beside the lines, so it may be the grain in a blot.
    BrokenEdge,
    /// One bar or space has a grey sliver, as a printer's dead dots leave.
    Sliver,
    /// One is partly ink and partly paper, as where a shadow's rim passes for an edge.
    TwoTonedBar,
    /// Many are grey, as in a double image, where an edge may belong to either copy.
    DoubleImage,
    /// An edge lies right beside a guard. A streak that splits a bar adds two edges, and sixty of
    /// them then stop one bar short of the true end.
    NoQuietZone,
    /// rxing reads no digits from the edges, or others than suit them best.
    AmbiguousEdges,

    // Of restored bars.
    /// The blur that the model found, in modules.
    Blur(f32),
    /// How many times worse than the rest the worst spot fits, which is how a hidden digit looks.
    Unevenness(f32),
    /// Some stretch is covered, or does not fit at all.
    Misfit,
    /// They are sharp, and yet no lines could read them.
    SharpButUnread,

    // Of any bars.
    /// More bars follow so closely that what was taken for a guard may be part of a digit.
    Crowded,
    /// Their top and bottom differ, as when a pen stroke crosses them.
    Marked,
    /// They could be neither measured nor restored, and were only aligned with the symbology.
    Damaged,
    /// An earlier look at them failed.
    FailedBefore,
    /// An earlier look at them spelt a wrong check digit, and this one does not.
    MisprintBefore,

    // Of the figures under them.
    /// They count to more or fewer than one symbol has.
    Miscounted,

    // Of the paper.
    /// Its tone or its hue has a step, as it has at the rim of a shadow.
    UnevenPaper,
    /// Its hue has a step that no light explains.
    TwoHues,
    /// Its tone has a step that is very plain, and too small for most shadows.
    TwoTones,
    /// The bars' upper and lower ends step by the same amount, in the same place.
    SteppedEnds,
    /// They do so by less, but the paper's tone steps there too.
    ShiftedEndsAtTone,
    /// One end of the bars steps where the paper's tone has a very plain step.
    SteppedEndAtTone,
}
