// SPDX-License-Identifier: GPL-2.0-only

// Replaces operator new in manet-scenario. ns-3 makes dozens of small, short-lived objects for
// each frame at each node, and a free list for each size serves them faster than malloc does.
// It is not in the library, because a user's program chooses its own allocator.

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define MULTIPATH_SANITIZED
#endif
#endif

#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(MULTIPATH_SANITIZED)

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <sys/mman.h>

namespace
{

constexpr std::size_t GRAIN = alignof(std::max_align_t);
constexpr std::size_t LARGEST = 512;
constexpr std::size_t SLAB = 1 << 14;
/// Address space only: a page is backed when first touched. Past this, malloc takes over.
constexpr std::size_t ARENA = 1 << 30;

struct FreeBlock
{
    FreeBlock* next;
};

/// Serves the one thread that allocates first. Zero at the start, so it works before main.
struct Pool
{
    char* arena;
    std::size_t arenaSize;
    std::size_t used;
    bool isClaimed;
    std::array<FreeBlock*, LARGEST / GRAIN + 1> freeByGrains;
    std::array<uint8_t, ARENA / SLAB> grainsBySlab;
};

Pool g_pool;
thread_local bool g_ownsPool;

void
Claim()
{
    g_pool.isClaimed = true;
    void* arena = mmap(nullptr,
                       ARENA,
                       PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                       -1,
                       0);
    if (arena != MAP_FAILED)
    {
        // Each frame touches many nodes' objects; large pages spare most address translations.
        madvise(arena, ARENA, MADV_HUGEPAGE);
        g_pool.arena = static_cast<char*>(arena);
        g_pool.arenaSize = ARENA;
        g_ownsPool = true;
    }
}

void
Push(void* block, std::size_t grains)
{
    g_pool.freeByGrains[grains] = new (block) FreeBlock{g_pool.freeByGrains[grains]};
}

bool
AddSlab(std::size_t grains)
{
    if (g_pool.used == g_pool.arenaSize)
    {
        return false;
    }
    g_pool.grainsBySlab[g_pool.used / SLAB] = grains;
    const std::size_t size = grains * GRAIN;
    for (std::size_t i = SLAB / size; i-- > 0;)
    {
        Push(g_pool.arena + g_pool.used + i * size, grains);
    }
    g_pool.used += SLAB;
    return true;
}

} // namespace

void*
operator new(std::size_t size)
{
    if (!g_pool.isClaimed)
    {
        Claim();
    }
    const std::size_t grains = size == 0 ? 1 : (size + GRAIN - 1) / GRAIN;
    if (size <= LARGEST && g_ownsPool && (g_pool.freeByGrains[grains] || AddSlab(grains)))
    {
        FreeBlock* block = g_pool.freeByGrains[grains];
        g_pool.freeByGrains[grains] = block->next;
        return block;
    }
    if (void* block = std::malloc(size == 0 ? 1 : size))
    {
        return block;
    }
    throw std::bad_alloc();
}

void
operator delete(void* block) noexcept
{
    const std::uintptr_t offset =
        reinterpret_cast<std::uintptr_t>(block) - reinterpret_cast<std::uintptr_t>(g_pool.arena);
    if (offset >= g_pool.arenaSize)
    {
        std::free(block);
    }
    else if (g_ownsPool) // another thread must leave the lists alone
    {
        Push(block, g_pool.grainsBySlab[offset / SLAB]);
    }
}

void
operator delete(void* block, std::size_t) noexcept
{
    operator delete(block);
}

#endif
