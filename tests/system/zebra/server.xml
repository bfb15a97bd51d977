<yazgfs>
  <server>
    <config>zebra.cfg</config>
    <cql2rpn>cql.properties</cql2rpn>
    <retrievalinfo><retrieval syntax="xml" name="marcxml"/></retrievalinfo>
  </server>
</yazgfs>
