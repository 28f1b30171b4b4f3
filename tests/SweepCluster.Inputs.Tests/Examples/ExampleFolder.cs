using System.Collections.Concurrent;
using SweepCluster.Engine.Results;
using SweepCluster.Inputs.Examples;
using SweepCluster.Inputs.Specs;
using SweepCluster.Inputs.Tests.Specs;
using SweepCluster.Testing;

namespace SweepCluster.Inputs.Tests.Examples;

/// <summary>Runs an example as <c>sweep init</c> writes it.</summary>
internal static class ExampleFolder
{
    private static readonly ConcurrentDictionary<string, Lazy<SweepResult>> Results = [];

    /// <summary>The answer of an example as it is shipped, which is worked out once for all tests.</summary>
    /// <remarks>The random fit takes 20 s, so it has few particles and starts, and no intervals, unless the slow tests run.</remarks>
    public static SweepResult Result(string name)
    {
        const string Brief = "\n[optimiser]\nstarts = 2\nintervals = false\n[random]\nparticles = 100\nrepeats = 2\nruns = 50";
        var isBrief = name == "consett" && Environment.GetEnvironmentVariable("SWEEP_TEST_LONG") != "1";
        return Results.GetOrAdd(name, new Lazy<SweepResult>(() => Run(name, isBrief ? [("\n[random]", Brief)] : []))).Value;
    }

    public static SweepResult Run(string name, params (string Part, string Replacement)[] edits)
    {
        using var folder = new TempFolder();
        var example = Example.Find(name)!;
        example.WriteTo(folder.Root);
        var text = edits.Aggregate(
            File.ReadAllText(folder.Path(example.Spec)), (edited, edit) => SpecFolder.Edit(edited, edit.Part, edit.Replacement));
        return Serial.Run(SpecFile.Load(folder.Write(example.Spec, text)).Job);
    }
}
