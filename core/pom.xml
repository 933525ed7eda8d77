<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.trimtab</groupId>
    <artifactId>trimtab-parent</artifactId>
    <version>0.3.0</version>
  </parent>
  <artifactId>trimtab-core-parent</artifactId>
  <packaging>pom</packaging>

  <modules>
    <module>api</module>
    <module>toolkit</module>
    <module>events</module>
    <module>rules</module>
    <module>mend</module>
    <module>engine</module>
    <module>host</module>
    <module>testkit</module>
    <module>files</module>
  </modules>

  <dependencies>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-sql_2.12</artifactId>
    </dependency>
  </dependencies>
</project>
