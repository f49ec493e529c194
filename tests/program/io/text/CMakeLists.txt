find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
a2gd_add_test(text_input SOURCES *.cpp LIBRARIES a2gd_io ZLIB::ZLIB LibArchive::LibArchive)
