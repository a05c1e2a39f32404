fn main() -> std::process::ExitCode {
    lesovoz::run_command_line()
}
