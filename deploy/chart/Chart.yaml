apiVersion: v2
name: glue-catalog-operator
description: Keeps AWS Glue tables true to a declared spec and to the data in S3
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: '>=1.29.0-0'
keywords: [aws, glue, athena, s3]
