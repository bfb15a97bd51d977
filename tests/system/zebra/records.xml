<!-- Made-up records: the titles do not belong to these numbers. -->
<collection>
  <record xmlns="http://www.loc.gov/MARC21/slim">
    <leader>00000ncm a2200000 i 4500</leader>
    <controlfield tag="001">1</controlfield>
    <datafield tag="024" ind1="2" ind2=" "><subfield code="a">9790260000438</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Dvořák, Antonín</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Písně.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="b">Hudební nakladatelství,</subfield><subfield code="c">1989</subfield></datafield>
    <datafield tag="952" ind1=" " ind2=" "><subfield code="a">ELSEWHERE</subfield></datafield>
  </record>
  <record xmlns="http://www.loc.gov/MARC21/slim">
    <leader>00000ncm a2200000 i 4500</leader>
    <controlfield tag="001">2</controlfield>
    <datafield tag="024" ind1="2" ind2=" "><subfield code="a">M345246805</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Dvořák, Antonín</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Slovanské tance.</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="b">Hudební nakladatelství,</subfield><subfield code="c">1989</subfield></datafield>
  </record>
  <record xmlns="http://www.loc.gov/MARC21/slim">
    <leader>00000ncm a2200000 i 4500</leader>
    <controlfield tag="001">3</controlfield>
    <datafield tag="024" ind1="2" ind2=" "><subfield code="a">9790060115615</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Dvořák, Antonín</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Trio.</subfield></datafield>
    <datafield tag="250" ind1=" " ind2=" "><subfield code="a">Score</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="b">Hudební nakladatelství,</subfield><subfield code="c">1989</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">1 score (48 pages)</subfield></datafield>
  </record>
  <record xmlns="http://www.loc.gov/MARC21/slim">
    <leader>00000ncm a2200000 i 4500</leader>
    <controlfield tag="001">4</controlfield>
    <datafield tag="024" ind1="2" ind2=" "><subfield code="a">9790060115615</subfield></datafield>
    <datafield tag="100" ind1="1" ind2=" "><subfield code="a">Dvořák, Antonín</subfield></datafield>
    <datafield tag="245" ind1="1" ind2="0"><subfield code="a">Trio.</subfield></datafield>
    <datafield tag="250" ind1=" " ind2=" "><subfield code="a">Parts</subfield></datafield>
    <datafield tag="264" ind1=" " ind2="1"><subfield code="b">Hudební nakladatelství,</subfield><subfield code="c">1989</subfield></datafield>
    <datafield tag="300" ind1=" " ind2=" "><subfield code="a">3 parts</subfield></datafield>
  </record>
  <record xmlns="http://www.loc.gov/MARC21/slim">
    <leader>00000ncm a2200000 i 4500</leader>
    <controlfield tag="001">5</controlfield>
    <datafield tag="020" ind1=" " ind2=" "><subfield code="a">0306406152</subfield></datafield>
    <datafield tag="245" ind1="0" ind2="4"><subfield code="a">The Young Pianist.</subfield></datafield>
  </record>
</collection>
