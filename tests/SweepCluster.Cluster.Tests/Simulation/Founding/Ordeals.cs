using SweepCluster.Cluster.Membership;

namespace SweepCluster.Cluster.Tests.Simulation.Founding;

/// <summary>What is done to a <see cref="FoundingWorld"/>. Each returns the first fault that it finds.</summary>
internal static class Ordeals
{
    private const double FaultySeconds = 60;

    /// <summary>Six visits of another coordinator at most, and a round or two of questions.</summary>
    private const double HandoverSeconds = 13;

    /// <summary>Faults of every kind from the very start, after which only a random majority of the coordinators is kept running.</summary>
    public static string? EveryFault(FoundingWorld world)
    {
        var random = world.Random;
        world.Mishap = 0.1 * random.NextDouble();
        foreach (var address in world.Seeds.Concat(world.Workers).Where(_ => random.Next(4) > 0))
        {
            world.After(3 * random.NextDouble(), () => world.Start(address));
        }

        for (var faults = random.Next(25); faults > 0; faults--)
        {
            world.After((FaultySeconds - 1) * random.NextDouble(), () => Strike(world));
        }

        world.RunUntil(FaultySeconds);
        world.Mishap = 0;
        var count = world.Seeds.Count;
        var majority = world.Seeds.OrderBy(_ => random.Next()).Take(random.Next((count / 2) + 1, count + 1)).ToList();
        world.Strikes("first seed stays down", majority.Contains(world.Seeds[0]) ? 0 : 1);
        foreach (var address in world.Seeds.Except(majority))
        {
            world.At(address)?.Kill();
        }

        List<string> kept = [.. majority, .. world.Workers];
        kept.ForEach(world.Start);
        return world.Settle(kept, notBefore: FaultySeconds + 10);
    }

    /// <summary>Workers freeze, and lose their links to coordinators and to each other. No coordinator may suffer for it.</summary>
    public static string? WorkersLinks(FoundingWorld world) => OnceFormed(world, all =>
    {
        var end = world.Now + 30;
        for (var faults = world.Random.Next(1, 10); faults > 0; faults--)
        {
            world.After(20 * world.Random.NextDouble(), () =>
            {
                var worker = Any(world, world.Workers);
                var until = Math.Min(world.Now + (20 * world.Random.NextDouble()), end);
                if (world.Strikes("frozen", 0.2))
                {
                    world.At(worker)!.FrozenUntil = until;
                }
                else if (world.Strikes("link broken", 1))
                {
                    world.Cut(worker, Any(world, all.Except([worker])), until);
                }
            });
        }

        return world.Settle(all, notBefore: end + 10) ?? Unexpected(world, ended => ended.Part == Part.Worker);
    });

    /// <summary>One link breaks for long. Its worker, or else its later coordinator, goes once and names the other end.</summary>
    public static string? OneLink(FoundingWorld world) => OnceFormed(world, all =>
    {
        var ends = all.OrderBy(_ => world.Random.Next()).Take(2).Order(StringComparer.Ordinal).ToList();
        var until = world.Now + 25;
        world.Cut(ends[0], ends[1], until);
        var fault = world.Settle(all, notBefore: until);
        if (fault is not null || world.Strikes("between workers", world.Workers.Contains(ends[0]) ? 1 : 0))
        {
            return fault ?? Unexpected(world, _ => false);
        }

        // Of two coordinators that only workers connect, the workers may side with the one that goes.
        var coordinators = world.Endings.FindAll(each => each.Node.Part == Part.Coordinator);
        var gone = world.Seeds.Count == 2 && world.Seeds.Contains(ends[1]) ? coordinators : world.Endings;
        return gone is [var (node, ending, _)] && node.Id.Address == ends[1] && ending.Reason.Contains(ends[0], StringComparison.Ordinal)
            ? null
            : $"cut {ends[0]} from {ends[1]}, and then: {string.Join(' ', world.Endings.Select(each => (each.Node.Id, each.Ending)))}";
    });

    /// <summary>Some coordinators lose the database, and hand over in time. If all lose it, none does.</summary>
    public static string? DatabaseOutage(FoundingWorld world) => OnceFormed(world, all =>
    {
        var losers = world.Seeds.OrderBy(_ => world.Random.Next()).Take(world.Random.Next(1, world.Seeds.Count + 1)).ToList();
        var isEverywhere = world.Strikes("lost by all", losers.Count == world.Seeds.Count ? 1 : 0);
        var start = world.Now;
        var until = start + (25 * world.Random.NextDouble());
        losers.ForEach(address => world.CutFromDatabase(address, until));
        var fault = world.Settle(all, notBefore: until + 10)
            ?? Unexpected(world, ended => !isEverywhere && losers.Contains(ended.Id.Address));
        var late = losers.Find(address => !world.Endings.Exists(
            each => each.Node.Id.Address == address && each.Ending.Sequel == Sequel.StandBy && each.Time < start + HandoverSeconds));
        return fault ?? (isEverywhere || until < start + HandoverSeconds || late is null ? null : $"left {late} with its sweeps.");
    });

    private static string? OnceFormed(FoundingWorld world, Func<List<string>, string?> ordeal)
    {
        List<string> all = [.. world.Seeds, .. world.Workers];
        all.ForEach(world.Start);
        return world.Settle(all) ?? world.Settle(all, notBefore: world.Now + 1 + (2 * world.Random.NextDouble())) ?? ordeal(all);
    }

    private static string? Unexpected(FoundingWorld world, Func<SimulatedNode, bool> mayEnd) => world.Endings
        .Where(each => !mayEnd(each.Node))
        .Select(each => $"ended {each.Node.Id} at {each.Time:0.0} s: {each.Ending.Reason}")
        .FirstOrDefault();

    private static string Any(FoundingWorld world, IEnumerable<string> addresses) => addresses.MinBy(_ => world.Random.Next())!;

    private static void Strike(FoundingWorld world)
    {
        List<string> all = [.. world.Seeds, .. world.Workers];
        var address = Any(world, all);
        var until = Math.Min(world.Now + (20 * world.Random.NextDouble()), FaultySeconds);
        var some = all.FindAll(each => each != address && world.Random.Next(2) == 0);
        if (world.At(address) is not { } node)
        {
            world.Start(address);
        }
        else if (world.Strikes("killed", 0.15))
        {
            node.Kill();
            world.After((until - world.Now) / 2, () => world.Start(address));
        }
        else if (world.Strikes("stopped", 0.15))
        {
            node.Leave();
        }
        else if (world.Strikes("frozen", 0.15))
        {
            node.FrozenUntil = until;
        }
        else if (world.Strikes("database away", 0.3))
        {
            some.Append(address).ToList().ForEach(each => world.CutFromDatabase(each, until));
        }
        else if (world.Strikes("link broken", 0.3))
        {
            world.Cut(address, Any(world, all.Except([address])), until);
        }
        else if (world.Strikes("split", 0.5))
        {
            // The links fail one after another, so that no two nodes see the same split.
            foreach (var (one, other) in some.SelectMany(one => all.Except(some).Select(other => (one, other))))
            {
                world.After(Math.Min(6 * world.Random.NextDouble(), until - world.Now), () => world.Cut(one, other, until));
            }
        }
        else if (world.Strikes("new address", 1))
        {
            node.Leave();
            world.Start(address);
            some.ForEach(other => world.Cut(address, other, until));
        }
    }
}
