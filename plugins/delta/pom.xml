<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.trimtab</groupId>
    <artifactId>trimtab-plugin-parent</artifactId>
    <version>0.3.0</version>
    <relativePath>..</relativePath>
  </parent>
  <groupId>dev.trimtab.plugins</groupId>
  <artifactId>delta</artifactId>

  <!-- The connector is the engine's, or the cluster's own. -->
  <dependencies>
    <dependency>
      <groupId>io.delta</groupId>
      <artifactId>delta-spark_2.12</artifactId>
      <version>3.3.2</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
