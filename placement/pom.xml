<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.canopy</groupId>
    <artifactId>canopy</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>placement</artifactId>
  <description>Refining nextpnr's placement</description>

  <dependencies>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>optimize</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>netlist</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
