using SweepCluster.Inputs.Text;

namespace SweepCluster.Inputs.Examples;

/// <summary>A spec that ships inside the tool.</summary>
/// <param name="Command">The command that it is for: <c>run</c> or <c>simulate</c>.</param>
/// <param name="Needs">The files that the spec names, from its own folder.</param>
public sealed record Example(string Name, string Command, string About, params IReadOnlyList<string> Needs)
{
    public static IReadOnlyList<Example> All { get; } =
    [
        new("paper", "run", "Unrecorded infections in six countries, with a bootstrap", "data/ecdc-cases.csv"),
        new(
            "spain-survey",
            "run",
            "Spain's cases and its antibody survey, fitted together",
            "data/ecdc-cases.csv",
            "data/spain-survey.csv"),
        new("ebola", "run", "Cases and deaths in three countries, with no grid", "models/ebola.toml", "data/ebola.csv"),
        new("sir-testing", "run", "Does the unrecorded share follow test positivity?", "data/ecdc-cases.csv", "data/uk-tests.csv"),
        new("sir-deaths", "run", "Deaths alone fit a hundredfold range of severity", "data/uk-deaths.csv"),
        new("chow-posterior", "run", "The same question, by sampling the posterior", "data/uk-deaths.csv"),
        new("a-sir", "simulate", "The true and the naive reproduction number, beside plain SIR"),
        new("a-sir-italy", "run", "A-SIR fitted to Italy's cumulative cases", "data/italy-cases.csv"),
        new("seair", "simulate", "Ending distancing at different times, and testing the asymptomatic"),
        new("seair-sensitivity", "simulate", "Which of eight uncertain parameters drive the peak and the final size"),
        new("seir-ages", "run", "Four age groups, a contact matrix and vaccination", "data/ages-cases.csv", "data/ages-contacts.csv"),
        new("rt", "run", "R_t week by week from daily cases, with a delay and a weekday effect", "data/italy-winter-cases.csv"),
        new("flu-forecast", "run", "A season of weekly forecasts, scored against what happened", "data/flu-admissions.csv"),
        new("consett", "run", "Measles in a small town, fitted as a random epidemic", "models/consett.toml", "data/consett.csv"),
        new("boarding-school", "run", "Influenza in a school, with a model file of its own", "models/sir.toml", "data/boarding-school.csv"),
    ];

    public string Spec => $"{Name}.toml";

    public IReadOnlyList<string> Files => [Spec, .. Needs];

    /// <summary>The example with a name, in any letter case and with or without <c>.toml</c>, if there is one.</summary>
    public static Example? Find(string name) => All.FirstOrDefault(example =>
        name.Equals(example.Name, StringComparison.OrdinalIgnoreCase) || name.Equals(example.Spec, StringComparison.OrdinalIgnoreCase));

    /// <summary>Writes those of the example's files that the folder lacks, and returns their paths.</summary>
    /// <exception cref="InputException">Something else is in a file's place. Nothing has been written.</exception>
    public IReadOnlyList<string> WriteTo(string folder) =>
        NewFiles.Write(folder, Files.Select(name => (name, Read(name))), "the example");

    /// <param name="name">One of an example's <see cref="Files"/>.</param>
    internal static byte[] Read(string name) => EmbeddedFile.Read($"examples/{name}");
}
