"""The implementation of `tarifas`. Nothing here is public: programs import `tarifas`."""
