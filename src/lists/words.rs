//! What a column's name says of it, by stems and without accents. In a stem, `_` is a word's edge.

use super::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Heading {
    // The three columns of numbers, as a row's own is looked for.
    Ismn,
    Isbn,
    Ean,
    // The three columns of quantities, likewise.
    Ordered,
    Quantity,
    Shipped,
    /// Counts that are not what was ordered: back orders, stock, parts in a set.
    OtherCount,
    /// Prices, pages, years, grades and row numbers.
    Measure,
    /// The publisher's or the supplier's own number.
    Reference,
    Title,
    Remark,
    Unknown,
}

const REMARK: &str = "\
    bemerk anmerk _remark _comment kommentar _note_ _notes_ _notiz hinweis _observa osserva \
    _remarque opmerk poznam _uwagi ersatz ersetz _replac _rempla sostitu _alt_ _alte_ _old_ \
    _former _fruher _ancien _related _z_ _invalid _ungultig";
const EAN: &str = "_ean _gtin _upc_ gencod";
const MEASURE: &str = "\
    preis _price _prix _prezz _precio prijs _pris _preco _cena _cost _pu_ betrag anzahlung _eur_ \
    _euro_ _usd_ _gbp_ _chf_ _vat_ _mwst _ust_ _tva_ _iva_ _btw_ _tax rabatt _discount _remise \
    _sconto seite _page _pagin _pp_ umfang _grad _level schwierig _diffic _niveau _livello \
    gewicht _weight _poids _peso_ _pos_ _position _lfd _zeile _line_n _ligne _riga_ _row_ \
    auflage _opus";
const YEAR: &str = "jahr _year _annee _anno_ _ano_ _jaar";
const DATE: &str = "datum _date_ _data_ _fecha _am_ _on_";
const CANCELLED: &str =
    "_storn _gestrichen_ _cancell _canceled_ _cancelad _annule _annullat geannuleerd";
/// In titles, these name pieces of music, Quantz and saints.
const NO_COUNT_IN_TITLES: &str = "stucke stuecke _quantz _st_ _cant_ _nombre_";
const OTHER_COUNT: &str = "\
    ruckst _back _b_o_ _bo_ reliquat _rest offen _open_ outstanding _due_ pending pendiente \
    nachliefer _fehl residu arretrat _cancel _storn retour _return _stock _lager bestand \
    verfugbar availab _dispo _voorraad giacenz _min_ _minim _mindest _max_ _pack _vpe_ stimmen \
    _voices _parts_ _bande _volumes";
const QUANTITY: &str = "\
    menge _mge_ anzahl _anz_ stuck _stueck _stk_ _stck_ _st_ exempl _expl_ _ex_ _qty _q_ty_ _qnt \
    _quant _qte _qta_ _q_ta_ _qtd _copie _copy_ _pcs_ _units_ _cant_ _cantidad _unidades _uds_ \
    ejemplar esemplar aantal _antal _pocet mnozstv _ks_ _ilosc _szt _liczba _maara _kpl_ \
    mennyiseg _darab _nb_ _nbr_ _nbre_ _nombre_d _count_ kolicin _adet_ количеств кількіст \
    _кол_во_ _экз ποσοτητ 数量 數量 部数 冊数";
/// These need no word for a quantity beside them. The rest might name the order's number.
const ORDERED: &str = "\
    bestellt _ordered _commandee _commandes_ _ordinat _besteld_ _bestalld _bestilt objednan \
    _zamowion";
const OF_ORDER: &str = "_best _ord command _cde _cmd pedid objedn zamow auftrag tilat заказ";
const SHIPPED: &str = "\
    geliefert _shipped _supplied _delivered _despatched _dispatched _sent_ _invoiced berechnet \
    _livre _consegn _spedit _entregad _servid _geleverd _dodan _leverer";
const OF_DELIVERY: &str = "liefer _ship _deliv _livr _invoice rechnung _factur";
const TITLE: &str = "\
    titel _title _titre titol _titul _tytul _nazev _nazwa _nimike _descri bezeichn _designation \
    omschrijv kurztext _werk_ _work_ _oeuvre _piece_ benamn назван";
/// The publisher's own first.
const REFERENCES: [&str; 2] = [
    "verlagsn _verlags_n _publisher_n _publisher_s_n _pub_n _plate editionsn _edition_n _ed_n \
     cotage _cat_n _catalog _katalog",
    "_best_n bestelln _bestell_n _art_ artikel _articl _artic _ref _sku _item _codice _code_ \
     _codigo _material _product",
];
/// The words of the rows under an invoice's items, and those that may stand beside them.
const NO_ITEM: &str = "\
    summe_ _total_ _totale_ _totaal_ _subtotal_ _gesamt_ betrag_ _ubertrag_ _carried_ _versand_ \
    kosten_ pauschale_ _porto_ _postage_ _p_ _shipping_ _carriage_ _freight_ _fracht_ \
    _verpackung_ _handling_ _frais_ _port_ _spedizione_ _spese_ _envio_ _verzending_ _mwst_ \
    _vat_ _tva_ _iva_ _rabatt_ _discount_ _razem_ _celkem_ _summa_ _suma_ _sum_ _yhteensa_ \
    _osszesen_ _итого_";
const BESIDE_NO_ITEM: &str = "\
    _and_ _und_ _u_ _et_ _de_ _d_ _di_ _packing_ _net _brutto_ _grand_ _sub_ _forward_ _incl_ \
    _inkl_ _zzgl_ _eur_ _ht_ _ttc_ _charge _cost _order_ _gastos_ _emballage_ _amount_ _general_ \
    _items_";

/// Columns that describe a score or its copies, and never decide a number or a quantity.
const DETAILS: [(Detail, &str); 5] = [
    (
        Detail::Composer,
        "kompon _compos _componist _autor _author _auteur skladatel kompozytor tonsatt композитор",
    ),
    (
        Detail::Location,
        "_location standort _regal _shelf _cupboard schrank _box_ signatur _drawer _room_ \
         _armoire emplacement collocazione ubicaci _plaats",
    ),
    (
        Detail::Publisher,
        "_verlag_ _publisher_ _editeur _editore _editorial uitgever _forlag vydavatel wydawca",
    ),
    (Detail::Year, "jahr_ _year_ _annee _anno_ _jaar"),
    (Detail::Edition, "_voicing _scoring _instrumentation besetzung _effectif _arrang _bearbeit"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Composer,
    Location,
    Publisher,
    Year,
    /// What tells one edition of a work from another.
    Edition,
}

/// These have a detail's meaning only if no other heading has it: an author may be the lyricist,
/// and a shelf mark is no place.
pub(super) fn is_second_best(name: &str) -> bool {
    Words::of(name).has("_autor _author _auteur signatur")
}

impl Detail {
    pub fn of(name: &str) -> Option<Self> {
        let words = Words::of(name);
        let is_free =
            matches!(Heading::of(name), Heading::Unknown | Heading::Measure | Heading::OtherCount);
        DETAILS.iter().find(|(_, stems)| is_free && words.has(stems)).map(|(detail, _)| *detail)
    }
}

/// Some text as its words in lower case, with `_` around each.
struct Words(String);

impl Words {
    fn of(text: &str) -> Self {
        let (mut parted, mut last) = (String::new(), ' ');
        for c in text.chars().take(120) {
            parted.extend((last.is_lowercase() && c.is_uppercase()).then_some(' '));
            parted.push(c);
            last = c;
        }
        let mut folded = String::new();
        fold(&parted, &mut folded);
        let words = folded.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        Self(words.fold("_".into(), |all, word| all + word + "_"))
    }

    fn has(&self, stems: &str) -> bool {
        stems.split_whitespace().any(|stem| self.0.contains(stem))
    }
}

impl Heading {
    pub fn of(name: &str) -> Self {
        let words = Words::of(name);
        let is_count = words.has(QUANTITY);
        let is_identifier =
            ["_nr_", "_no_", "nummer_", "_id_"].iter().any(|end| words.0.ends_with(end));
        match () {
            () if words.has(REMARK) => Self::Remark,
            () if words.has("ismn _i_s_m_n_") => Self::Ismn,
            () if words.has("isbn") => Self::Isbn,
            () if words.has(EAN) => Self::Ean,
            () if words.0 == "_ord_" => Self::Ordered,
            () if words.0 == "_ship_" => Self::Shipped,
            // It may be a count for some year, or a year. A person is asked.
            () if is_count && words.has(YEAR) => Self::OtherCount,
            () if words.has(MEASURE) || words.has(YEAR) => Self::Measure,
            () if name.contains(['€', '£', '$', '%']) => Self::Measure,
            () if words.has(OTHER_COUNT) || (is_count && is_identifier) => Self::OtherCount,
            // Without its accent it is the noun.
            () if words.has(ORDERED) || name.to_lowercase().contains("commandé") => Self::Ordered,
            () if is_count && words.has(OF_ORDER) => Self::Ordered,
            () if words.has(SHIPPED) || (is_count && words.has(OF_DELIVERY)) => Self::Shipped,
            () if is_count => Self::Quantity,
            () if words.has(TITLE) => Self::Title,
            () if REFERENCES.iter().any(|stems| words.has(stems)) => Self::Reference,
            () => Self::Unknown,
        }
    }

    pub fn is_number(self) -> bool {
        self <= Self::Ean
    }

    pub fn is_quantity(self) -> bool {
        (Self::Ordered..=Self::Shipped).contains(&self)
    }
}

/// Whether a column of references is the publisher's, whose number is on the score.
pub(super) fn is_publishers(name: &str) -> bool {
    Words::of(name).has(REFERENCES[0])
}

/// Whether a column is named for notes, and not for what a score replaces or is related to.
pub(super) fn is_note(name: &str) -> bool {
    Words::of(name).has("bemerk anmerk _remark _comment kommentar _note_ _notes_ _notiz _remarque")
}

/// Whether a column may hold dates, though its name speaks of an order or a delivery.
pub(super) fn is_dated(name: &str) -> bool {
    Words::of(name).has(DATE)
}

pub(super) fn says_cancelled(text: &str) -> bool {
    text.len() > 5 && Words::of(text).has(CANCELLED)
}

/// Whether a word beside a number in running text makes that a count of copies.
pub(super) fn means_copies(word: &str) -> bool {
    Heading::of(word).is_quantity() && !Words::of(word).has(NO_COUNT_IN_TITLES)
}

/// Whether some text says only that its row is a total or a charge.
pub(super) fn is_no_item(text: &str) -> bool {
    let is_charge =
        |word: &str| Words::of(word).has(&format!("{NO_ITEM} {BESIDE_NO_ITEM} {QUANTITY}"));
    let words = Words::of(text);
    words.has(NO_ITEM) && words.0.split('_').all(|word| word.is_empty() || is_charge(word))
}

/// Whether what follows a quantity is nothing, or only a word for copies or sets.
pub(super) fn is_unit(text: &str) -> bool {
    let text = text.trim_matches([' ', '"', '.', 'x', 'X', '×']);
    let words = Words::of(text);
    text.is_empty()
        || words.0.matches('_').count() == 2
            && (words.has(QUANTITY)
                || words.has("_e_ _ea_ _each_ _pc_ _pce_ _pz_ _unit_ _cop _satz _set_ _sets_ _jeu"))
}
