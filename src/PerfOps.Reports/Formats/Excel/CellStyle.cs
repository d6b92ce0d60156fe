namespace PerfOps.Reports.Formats.Excel;

/// <summary>The formats in styles.xml.</summary>
internal enum CellStyle : uint
{
    General,
    Header,
    Text,
    Whole,
    Decimal,
    Scientific,
    Percent,
    Time,
    Pass,
    Warn,
    Fail,
}
