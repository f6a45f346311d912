find_package(ICU REQUIRED COMPONENTS uc)

grader_layer(USES formats LIBRARIES ICU::uc pugixml::pugixml)
