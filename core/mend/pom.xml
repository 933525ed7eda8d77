<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.trimtab</groupId>
    <artifactId>trimtab-core-parent</artifactId>
    <version>0.3.0</version>
  </parent>
  <artifactId>trimtab-mend</artifactId>
  <description>The Spark extension that mends slow queries</description>
  <dependencies>
    <dependency>
      <groupId>dev.trimtab</groupId>
      <artifactId>trimtab-api</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <executions>
          <!-- The cluster tests run the same random queries on every Spark. -->
          <execution>
            <goals><goal>test-jar</goal></goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
