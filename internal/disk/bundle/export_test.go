package bundle

var ReadSections, WriteSections = readSections, writeSections
