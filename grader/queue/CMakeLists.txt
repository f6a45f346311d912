grader_layer(USES report LIBRARIES PkgConfig::nats)
