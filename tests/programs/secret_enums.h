// Enums of an extension that no registry has, which gpu_traits can be told to take.
#pragma once

inline constexpr unsigned kSecretCapability = 0x9F01, kSecretFormat = 0x9F02, kSecretPrimitive = 0x9F03;
inline constexpr unsigned kSecretBuffer = 0x10000;
