<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.canopy</groupId>
    <artifactId>canopy</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>restructure</artifactId>
  <description>Regions, tactics and the search over them</description>

  <dependencies>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>search</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>netlist</artifactId>
      <type>test-jar</type>
    </dependency>
    <dependency>
      <groupId>dev.canopy</groupId>
      <artifactId>cover</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- The modules below share this one's test fixtures. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>test-jar</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>

