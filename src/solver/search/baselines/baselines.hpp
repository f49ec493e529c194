// The methods that the paper compares A2GD with, each a Tao type of its own.
#pragma once

#include <memory>

#include "search/method.hpp"

namespace a2gd {

std::unique_ptr<Method> makeAdGd(Tao tao);
std::unique_ptr<Method> makeAdProxGd(Tao tao);
std::unique_ptr<Method> makeNag(Tao tao);
std::unique_ptr<Method> makeFista(Tao tao);
std::unique_ptr<Method> makeAorHb(Tao tao);
std::unique_ptr<Method> makeTripleMomentum(Tao tao);
std::unique_ptr<Method> makeAcceleGrad(Tao tao);
std::unique_ptr<Method> makeNagFree(Tao tao);

}  // namespace a2gd
