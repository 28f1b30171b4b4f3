namespace SweepCluster.Inputs.Examples;

/// <summary>A spec that ships inside the tool.</summary>
/// <param name="Command">The command that it is for: <c>run</c> or <c>simulate</c>.</param>
/// <param name="Needs">The files that the spec names, from its own folder.</param>
public sealed record Example(string Name, string Command, string About, params IReadOnlyList<string> Needs)
{
    public static IReadOnlyList<Example> All { get; } =
    [
        new("paper", "run", "Unrecorded infections in six countries, with a bootstrap", "data/ecdc-cases.csv"),
        new("sir-testing", "run", "Does the unrecorded share follow test positivity?", "data/ecdc-cases.csv", "data/uk-tests.csv"),
        new("sir-deaths", "run", "Deaths alone fit a hundredfold range of severity", "data/uk-deaths.csv"),
        new("chow-posterior", "run", "The same question, by sampling the posterior", "data/uk-deaths.csv"),
        new("a-sir", "simulate", "The true and the naive reproduction number, beside plain SIR"),
        new("a-sir-italy", "run", "A-SIR fitted to Italy's cumulative cases", "data/italy-cases.csv"),
        new("seair", "simulate", "Ending distancing at different times, and testing the asymptomatic"),
        new("boarding-school", "run", "Influenza in a school, with a model file of its own", "models/sir.toml", "data/boarding-school.csv"),
    ];

    public string Spec => $"{Name}.toml";

    public IReadOnlyList<string> Files => [Spec, .. Needs];

    /// <summary>The example with a name, in any letter case and with or without <c>.toml</c>, if there is one.</summary>
    public static Example? Find(string name) => All.FirstOrDefault(example =>
        name.Equals(example.Name, StringComparison.OrdinalIgnoreCase) || name.Equals(example.Spec, StringComparison.OrdinalIgnoreCase));

    /// <summary>Writes those of the example's files that the folder lacks, and returns their paths.</summary>
    /// <exception cref="InputException">Something else is in a file's place. Nothing has been written.</exception>
    public IReadOnlyList<string> WriteTo(string folder)
    {
        var missing = Files
            .Select(name => (Path: Path.Combine([folder, .. name.Split('/')]), Bytes: EmbeddedFile.Read($"examples/{name}")))
            .Where(file => IsMissing(file.Path, file.Bytes))
            .ToList();
        missing.ForEach(file => Create(file.Path, file.Bytes));
        return [.. missing.Select(file => file.Path)];
    }

    private static bool IsMissing(string path, byte[] bytes)
    {
        const string Advice = "Nothing was written. Move it, or choose another folder with --out.";
        for (var folder = Path.GetDirectoryName(path); !string.IsNullOrEmpty(folder); folder = Path.GetDirectoryName(folder))
        {
            if (File.Exists(folder))
            {
                throw new InputException(folder, $"This is a file, and the example needs a folder here. {Advice}");
            }
        }

        var file = new FileInfo(path);
        if (file.Exists && file.Length == bytes.Length && File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
        {
            return false;
        }

        return Path.Exists(path) ? throw new InputException(path, $"This is already there and differs from the example's. {Advice}") : true;
    }

    private static void Create(string path, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var handle = File.OpenHandle(path, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (handle)
            {
                RandomAccess.Write(handle, bytes, 0);
            }
        }
        catch (IOException)
        {
            // Half a file, left by a full disk, would look like the user's own at the next attempt.
            File.Delete(path);
            throw;
        }
    }
}
