<?xml version="1.0"?>
<!-- Without multicast, as on loopback, Cyclone DDS has room for ten processes on a machine.
     A simulated fleet has more. -->
<CycloneDDS xmlns="https://cdds.io/config">
  <Domain id="any">
    <Discovery>
      <MaxAutoParticipantIndex>119</MaxAutoParticipantIndex>
    </Discovery>
  </Domain>
</CycloneDDS>
