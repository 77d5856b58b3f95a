package command

var diagnosisRows = []*Row{}
