# A point that the line is to go through.
float64 x
float64 y
float64 wait            # seconds for which the line stands there
string place            # if not empty, one of the scenario's places, in place of x and y
