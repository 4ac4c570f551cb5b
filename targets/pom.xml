<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.canopy</groupId>
    <artifactId>canopy</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>targets</artifactId>
  <description>Cost and timing models, and the library files that describe them</description>

  <dependencies>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>netlist</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>netlist</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>../configs/blocks</directory>
        <targetPath>dev/canopy/internal/targets/block</targetPath>
      </resource>
      <resource>
        <directory>../configs/memories</directory>
        <targetPath>dev/canopy/internal/targets/memory</targetPath>
      </resource>
      <resource>
        <directory>../configs/devices</directory>
        <targetPath>dev/canopy/internal/targets/device</targetPath>
      </resource>
      <resource>
        <directory>../configs/families</directory>
        <targetPath>dev/canopy/internal/targets/family</targetPath>
      </resource>
    </resources>
  </build>
</project>
