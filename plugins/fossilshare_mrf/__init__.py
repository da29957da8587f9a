"""Material recovery facilities after Pressley et al. 2015. The Python API is in `fossilshare_mrf.api`."""
