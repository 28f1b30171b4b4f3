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
    public static SweepResult Result(string name) => Results.GetOrAdd(name, new Lazy<SweepResult>(() => Run(name))).Value;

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
