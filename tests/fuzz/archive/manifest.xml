<omexManifest><content location="./run.sedml" master="true"/></omexManifest>
