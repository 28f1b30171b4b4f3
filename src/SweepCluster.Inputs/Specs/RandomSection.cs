using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Models;
using SweepCluster.Inputs.Toml;
using static SweepCluster.Inputs.Text.Wording;

namespace SweepCluster.Inputs.Specs;

/// <summary>Reads <c>[random]</c>.</summary>
internal static class RandomSection
{
    /// <returns>Null unless the spec has the section, or the model a draw.</returns>
    public static RandomOptions? Read(TomlSection root, bool hasDraws)
    {
        var keys = root.Section("random")?.Allow("step", "particles", "repeats", "runs", "seed");
        if (keys is null && !hasDraws)
        {
            return null;
        }

        RefuseStrayKeys(root, keys);
        var defaults = new RandomOptions();
        return new()
        {
            Step = keys?.Find("step")?.AsNumber(),
            Particles = keys?.Find("particles")?.AsInteger(2, Limits.Particles),
            Repeats = keys?.Find("repeats")?.AsInteger(1, Limits.Repeats),
            Runs = keys?.Find("runs")?.AsInteger(1, Limits.Runs) ?? defaults.Runs,
            Seed = keys?.Find("seed")?.AsLong() ?? defaults.Seed,
        };
    }

    /// <summary>The rows of a table share the usual number of runs, unless the spec says how many each has.</summary>
    public static RandomOptions? For(Job job, RandomOptions? random, TomlSection root) =>
        random is not null && job.Simulation?.Table is { Rows: var rows } && root.Section("random")?.Find("runs") is null
            ? random with { Runs = (random.Runs + rows - 1) / rows }
            : random;

    /// <summary>What is random in a checked job, and how it is run, as lines for <c>sweep check</c>.</summary>
    public static IEnumerable<string> Describe(Job job)
    {
        var model = job.Model;
        if (job.Random is not { } random)
        {
            return model.Transitions.Count == 0 ? [] : ["Transitions: they follow their means. Add [random] to draw them."];
        }

        var what = model.Transitions.Count == 0 ? "the model's draws are made in steps" : "transitions take Euler-multinomial steps";
        var steps = model.Time == TimeKind.Discrete ? IntegrationSection.StepOf(model) : $"at most {IntegrationSection.StepOf(model)}";
        var effort = (job.Simulation, random.Particles) switch
        {
            _ when job.Sensitivity is not null => "the random numbers as one more input of the design",
            ({ Table: not null }, _) => $"{Plural(random.Runs, "run")} of each row",
            (not null, _) => $"{Plural(random.Runs, "run")} of each scenario and grid point",
            (_, { } particles) => Plural(particles, "particle"),
            _ => "as many particles as the likelihood's error calls for",
        };
        return [$"Random: {what} of {steps}, with {effort}, from seed {random.Seed}"];
    }

    // A key that would do nothing is more likely a mistake than a spare.
    private static void RefuseStrayKeys(TomlSection root, TomlSection? keys)
    {
        if (root.Find("simulate") is not null && (keys?.Find("particles") ?? keys?.Find("repeats")) is { } stray)
        {
            throw stray.KeyError($"'{stray.Key}' is for a fit. A simulation takes 'runs'.");
        }

        var integration = root.Section("integration");
        if ((integration?.Find("tolerance") ?? integration?.Find("max_steps")) is { } adaptive)
        {
            throw adaptive.KeyError(
                $"'{adaptive.Key}' is for adaptive steps, and a random model takes fixed ones. Set step under [random].");
        }

        if (integration?.Find("step") is { } second && keys?.Find("step") is not null)
        {
            throw second.KeyError("The step is set under both [integration] and [random]. Keep one.");
        }
    }
}
