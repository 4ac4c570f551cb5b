<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.canopy</groupId>
    <artifactId>canopy</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>nextpnr</artifactId>
  <description>nextpnr's commands, processes and reports</description>

  <dependencies>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>targets</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>netlist</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
