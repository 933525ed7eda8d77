<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.trimtab</groupId>
    <artifactId>trimtab-plugin-parent</artifactId>
    <version>0.3.0</version>
    <relativePath>../plugins</relativePath>
  </parent>
  <groupId>dev.trimtab.plugins</groupId>
  <artifactId>dedup</artifactId>

  <dependencies>
    <dependency>
      <groupId>dev.trimtab</groupId>
      <artifactId>trimtab-files</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <!-- No test here depends on timing, so two may run at a time. -->
    <forkCount>2</forkCount>
  </properties>
</project>
