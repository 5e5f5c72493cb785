0 1e11 h:|. 1e-9 sleep 1 1e-300 p:. 1e8 sleep 0 5 h:x
