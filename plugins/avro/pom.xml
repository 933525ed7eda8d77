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
  <artifactId>avro</artifactId>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-avro_2.12</artifactId>
      <version>${spark.oldest.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
