% A dense page with no barcode: narrow title lettering, runs under three beams, chords and slurs.
\version "2.24.0"
#(set-global-staff-size 19)
\header {
  title = \markup \scale #'(0.55 . 1) \abs-fontsize #54 \bold "III MILITAIRE IN MINIMUM"
  tagline = ##f
}
runs = \relative c'' {
  c32( d e f g a b c) d( c b a g f e d) \repeat unfold 4 { e64 f e f } c16( e g c) |
  <c, e g c>8( <d f a d> <e g b e> <f a c f>) \repeat unfold 8 { <c e>32 <d f> } |
  <e g c>2~ <e g c>8( <d f b> <c e a> <b d g>) |
}
bass = \relative c {
  \repeat unfold 4 { c32( g' e g c, g' e g) } |
  <c, e g c>2~ <c e g c>16( <b d g b> <a c e a> <g b d g>) <c e g>4 |
  \repeat unfold 16 { c32 c' } |
}
\new PianoStaff << \new Staff { \repeat unfold 3 \runs } \new Staff { \clef bass \repeat unfold 3 \bass } >>
