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
  <artifactId>iceberg</artifactId>

  <!-- The connector is the engine's, or the cluster's own. -->
  <dependencies>
    <dependency>
      <groupId>org.apache.iceberg</groupId>
      <artifactId>iceberg-spark-runtime-3.5_2.12</artifactId>
      <version>${iceberg.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
