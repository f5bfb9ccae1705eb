# A base station's word that it is there, four times a second.
string id               # new with each launch of the base station
uint32 checksum         # of the resolved scenario, which is on /line_march/run_scenario
