using SweepCluster.Inputs.Data.Places;

namespace SweepCluster.Inputs.Data.Cells;

/// <summary>The words in dates, in English, French, German, Spanish, Italian, Portuguese and Dutch.</summary>
internal static class DateWords
{
    private static readonly string[][] Months =
    [
        ["january", "janvier", "januar", "janner", "enero", "gennaio", "janeiro", "januari"],
        ["february", "fevrier", "februar", "febrero", "febbraio", "fevereiro", "februari"],
        ["march", "mars", "marz", "maerz", "mrz", "marzo", "marco", "maart", "mrt"],
        ["april", "avril", "abril", "aprile"],
        ["may", "mai", "mayo", "maggio", "maio", "mei"],
        ["june", "juin", "juni", "junio", "giugno", "junho"],
        ["july", "juillet", "juli", "julio", "luglio", "julho"],
        ["august", "aout", "agosto", "augustus"],
        ["september", "septembre", "septiembre", "settembre", "setembro"],
        ["october", "octobre", "oktober", "octubre", "ottobre", "outubro"],
        ["november", "novembre", "noviembre", "novembro"],
        ["december", "decembre", "dezember", "diciembre", "dicembre", "dezembro"],
    ];

    private static readonly string[] Weekdays =
    [
        "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday",
        "lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche",
        "montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag",
        "lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo",
        "lunedi", "martedi", "mercoledi", "giovedi", "venerdi", "sabato", "domenica",
    ];

    /// <summary>A month's number, 0 for a word that says nothing about the date, and null for any other.</summary>
    public static int? Meaning(ReadOnlySpan<char> word)
    {
        var key = NameKey.Of(word.ToString());
        var months = Enumerable.Range(1, 12).Where(month => key.Length >= 3 && Months[month - 1].Any(Abbreviates)).ToList();
        if (months is [var only])
        {
            return only;
        }

        var isFiller = key is "st" or "nd" or "rd" or "th" or "er" or "of" or "de" or "at" or "年" or "月" or "日" or "년" or "월" or "일";
        return isFiller || (key.Length >= 2 && Weekdays.Any(Abbreviates)) ? 0 : null;

        bool Abbreviates(string name) => name.StartsWith(key, StringComparison.Ordinal);
    }
}
