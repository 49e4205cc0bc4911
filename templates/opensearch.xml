<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>Wordmeant</ShortName>
  <Description>The dictionary that finds the word you meant</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Image type="image/svg+xml">{{ url_for('static', filename='icon.svg', _external=true) }}</Image>
  <Url type="text/html" method="get" template="{{ url_for('pages.search', _external=true) }}?q={searchTerms}"/>
</OpenSearchDescription>
