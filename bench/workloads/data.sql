-- Go to the directory of the public data sets, which are not part of lpcq.
\getenv data LPCQ_DATA
\cd :data
