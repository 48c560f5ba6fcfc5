<instance format="XCSP3" type="CSP"><variables><array id="x" size="[2]">0 1</array></variables>
<constraints><allDifferent>x[]</allDifferent></constraints></instance>
